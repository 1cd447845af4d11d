/** A trace with its diagnosis, and the order in which a reader should see its queues. */
package dev.qtrace.viewer.report;
