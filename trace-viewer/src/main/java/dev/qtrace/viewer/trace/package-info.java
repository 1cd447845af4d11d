/** What every reader of a trace shares: the part that the user selected, and the error for input that cannot be used. */
package dev.qtrace.viewer.trace;
