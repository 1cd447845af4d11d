/** The bounded walk of the heap, and what is read from the graph that it leaves. */
package dev.qtrace.agent.survey.heap;
