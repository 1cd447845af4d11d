/**
 * The entry points that rewritten code calls. Each does nothing while the {@code Switch} is closed.
 *
 * <p>This package and those below it are defined in the boot loader and initialised before any class is rewritten. They
 * run on the application's threads, often under a queue's lock, so they take no lock, use no queue and no lambda, and
 * call no method of an element. A {@code catch} block here calls nothing, because the fault may be a stack overflow.
 * The package's name is fixed: OSGi configurations delegate it.
 */
package dev.qtrace.agent.probe;
