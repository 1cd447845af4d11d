/** Who waits for whom, and the search for where those waits end. */
package dev.qtrace.viewer.diagnose.graph;
