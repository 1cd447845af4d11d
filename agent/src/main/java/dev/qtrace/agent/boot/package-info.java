/**
 * Starts and stops the agent. Only {@link dev.qtrace.agent.boot.Agent} and its class loader are on the application's
 * class path. The probes are defined in the boot loader, and all the rest, libraries included, in that private loader.
 */
package dev.qtrace.agent.boot;
