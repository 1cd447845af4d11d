package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;

/** One task of a pool, from when a worker took it to when that worker asked for another. */
public record TaskRun(JvmThread thread, Span span) {}
