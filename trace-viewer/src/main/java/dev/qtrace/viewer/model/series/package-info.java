/** Figures over time, which grow coarser as a trace grows longer. */
package dev.qtrace.viewer.model.series;
