/**
 * Concurrent queues that replace the JDK's by a change of class name. Each class opens with a note on its algorithm.
 *
 * <p>They have these things in common. Null elements are refused. What a thread does before it inserts an element
 * happens-before what another does after it sees or removes that element. Iterators and spliterators are weakly
 * consistent. Bulk operations need not be atomic. A queue keeps no reference to an element that has left, or to a thread
 * that has given up waiting.
 */
package dev.qtrace.queues;
