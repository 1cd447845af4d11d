/** Turns a model into findings, the root cause first. */
package dev.qtrace.viewer.diagnose;
