/** What identifies a queue from one trace to the next, and the figures in which traces are compared. */
package dev.qtrace.viewer.model.compare;
