/** What happens during one call on a queue beyond counting it: waits, samples, retries and steps. */
package dev.qtrace.agent.probe.call;
