/** What probes report about blockers other than queues: who releases them, and which child processes there are. */
package dev.qtrace.agent.probe.blockers;
