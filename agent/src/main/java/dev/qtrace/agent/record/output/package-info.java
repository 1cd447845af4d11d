/** Writes JSON lines to the trace's files, within their bandwidth and their cap on disk. */
package dev.qtrace.agent.record.output;
