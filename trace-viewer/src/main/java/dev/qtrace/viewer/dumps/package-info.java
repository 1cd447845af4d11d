/** Thread dumps, whatever their dialect, and the series that those of one JVM make. */
package dev.qtrace.viewer.dumps;
