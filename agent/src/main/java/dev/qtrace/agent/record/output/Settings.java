package dev.qtrace.agent.record.output;

import dev.qtrace.agent.survey.facts.Allowance;
import java.util.function.Predicate;

/** What the recorder needs to know of the agent's options and of how it was started. */
public final class Settings {
    public static final long UNTIL_EXIT = Long.MAX_VALUE;

    final String version;
    public final boolean attached;
    public final boolean fullDetail;
    public final long durationNanos;
    final long startedAtMillis;

    /** Tests the names of queue classes and creation sites. */
    public final Predicate<String> exclude;

    public final Allowance survey;

    public Settings(
            String version,
            boolean attached,
            boolean fullDetail,
            long durationNanos,
            long startedAtMillis,
            Predicate<String> exclude,
            Allowance survey) {
        this.survey = survey;
        this.version = version;
        this.attached = attached;
        this.fullDetail = fullDetail;
        this.durationNanos = durationNanos;
        this.startedAtMillis = startedAtMillis;
        this.exclude = exclude;
    }
}
