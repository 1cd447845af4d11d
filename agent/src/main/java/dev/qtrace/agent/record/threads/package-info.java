/** Finds where threads are: one loop, {@code ThreadWatch}, takes the stacks for their long waits and their samples. */
package dev.qtrace.agent.record.threads;
