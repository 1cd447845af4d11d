/** Records what threads wait on outside queues: each blocker, who releases it, and how late or full it is. */
package dev.qtrace.agent.record.blockers;
