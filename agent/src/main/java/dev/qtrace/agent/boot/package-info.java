/**
 * Gives the agent's classes their loaders. Only {@link dev.qtrace.agent.boot.Agent} and the class of its private loaders
 * are on the application's class path. The probes are defined in the boot loader. This package, the rewriting, the survey and the
 * libraries stay in one private loader for good. The session and most of the recorder are in another, which can be unloaded.
 */
package dev.qtrace.agent.boot;
