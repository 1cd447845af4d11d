/** Queues, threads and numbers as a person would say them. */
package dev.qtrace.viewer.model.names;
