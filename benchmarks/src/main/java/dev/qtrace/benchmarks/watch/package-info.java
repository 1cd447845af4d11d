/** What {@code qtrace watch} costs: memory over a day, and CPU for many JVMs. */
package dev.qtrace.benchmarks.watch;
