/** What identifies a queue from one trace to the next. */
package dev.qtrace.viewer.model.compare;
