/** Decides when a survey pays, and writes what it found into the trace. */
package dev.qtrace.agent.record.survey;
