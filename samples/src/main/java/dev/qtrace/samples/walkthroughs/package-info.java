/** Scripted runs of the queues, for {@code qtrace steps} to tell. */
package dev.qtrace.samples.walkthroughs;
