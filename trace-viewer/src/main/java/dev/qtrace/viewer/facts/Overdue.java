package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/**
 * A time during which a timer's next task was due, a child process's output lay unread, one element lay in a queue, or the collector held the JVM.
 *
 * @param what the task's class, the pipe's name, or how full the heap was; empty if there is nothing to say
 * @param thread the timer's, or the one that started the process
 */
public record Overdue(Span span, String what, @Nullable JvmThread thread) {}
