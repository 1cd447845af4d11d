/** Turns a series of thread dumps into the facts that the diagnosis reads. */
package dev.qtrace.viewer.dumps.facts;
