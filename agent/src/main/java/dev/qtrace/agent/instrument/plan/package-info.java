/** Decides from a class's bytes whether it is rewritten, and how. */
package dev.qtrace.agent.instrument.plan;
