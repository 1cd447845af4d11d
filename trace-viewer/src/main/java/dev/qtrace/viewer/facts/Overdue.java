package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/**
 * A time during which a timer's next task was due, or a child process's output lay unread.
 *
 * @param what the task's class, or the pipe's name
 * @param thread the timer's, or the one that started the process
 */
public record Overdue(Span span, String what, @Nullable JvmThread thread) {}
