/** The visitors that put calls of the probes into a method. */
package dev.qtrace.agent.instrument.rewrite;
