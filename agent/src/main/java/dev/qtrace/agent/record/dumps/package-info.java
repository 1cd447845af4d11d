/** Takes the stacks of threads, virtual ones included, and finds whom each waits for. */
package dev.qtrace.agent.record.dumps;
