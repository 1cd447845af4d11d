/** The queues and threads of a trace, and what each thread did with each queue. */
package dev.qtrace.viewer.model.traced;
