/** The queues, threads and stacks that the trace defines, with the totals that are yet to be written. */
package dev.qtrace.agent.record.tables;
