/**
 * What instrumented code calls, and the state that it leaves for the recorder.
 *
 * <p>These classes are defined in the boot loader and initialised before any class is rewritten. They run on the
 * application's threads, often under a queue's lock, so they take no lock, use no queue and no lambda, and call no
 * method of an element. A {@code catch} block here calls nothing, because the fault may be a stack overflow.
 *
 * <p>A {@link dev.qtrace.agent.probe.Link} joins one thread to one queue and holds their counts. Only that thread
 * writes them, so counting needs no atomic instruction. Lock, wait and CAS probes charge the link of the operation
 * that their thread is in.
 */
package dev.qtrace.agent.probe;
