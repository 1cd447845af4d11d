/** Three checks for queues that waste CPU, which is no wait. */
package dev.qtrace.viewer.diagnose.waste;
