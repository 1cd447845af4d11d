/** Lays out text for a terminal, and keeps the text of a trace from controlling it. */
package dev.qtrace.viewer.render.terminal;
