/** Records an {@code ArrayDeque}, a {@code LinkedList} or a {@code PriorityQueue} as a queue once it keeps growing. */
package dev.qtrace.agent.record.plain;
