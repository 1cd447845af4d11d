/** Which queues and blockers deserve a reader's attention, and in what order. */
package dev.qtrace.viewer.diagnose.rank;
