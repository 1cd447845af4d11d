/** The trace format, with one type for each kind of line. */
package dev.qtrace.viewer.trace.records;
