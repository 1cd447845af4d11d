/** The switch, clock and budgets of the trace, and the list on which events reach the recorder. */
package dev.qtrace.agent.probe.control;
