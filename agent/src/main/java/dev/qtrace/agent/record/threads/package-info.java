/** Finds where threads are: their open waits, and samples of their stacks. */
package dev.qtrace.agent.record.threads;
