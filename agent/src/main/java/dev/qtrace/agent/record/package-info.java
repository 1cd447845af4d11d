/**
 * The background thread that reads what the probes leave, samples stacks and writes the trace. It records facts and
 * judges nothing.
 *
 * <p>All state here belongs to that one thread, and it never waits for a lock of the application's. Whatever could
 * (reading a class file, calling a queue's method) runs on the second thread, {@link dev.qtrace.agent.record.jvm.Lookups},
 * whose results are optional.
 */
package dev.qtrace.agent.record;
