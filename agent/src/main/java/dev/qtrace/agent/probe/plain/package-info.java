/** What probes keep about plain collections: which ones grow, and who uses the few that the recorder watches. */
package dev.qtrace.agent.probe.plain;
