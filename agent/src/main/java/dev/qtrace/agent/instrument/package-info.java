/**
 * Rewrites queue classes so that they call the probes.
 *
 * <p>It uses Byte Buddy's bytecode visitors directly, not its builder and Advice. Those add about half a second to
 * start-up, and load several hundred classes inside the application's own class loading, which is where agents cause
 * circularity errors and deadlocks. Only method bodies change.
 */
package dev.qtrace.agent.instrument;
