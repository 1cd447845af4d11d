/** Turns the files of a trace, whole or still growing, into records. */
package dev.qtrace.viewer.trace.read;
