package dev.qtrace.agent.record.output;

import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.survey.facts.Allowance;
import java.util.function.Predicate;

/** What the recorder needs to know of the agent's options and of how it was started. None changes once it has them. */
public class Settings {
    public static final long UNTIL_EXIT = Long.MAX_VALUE;

    public String version = "unknown";
    public boolean attached;
    public Detail detail = Detail.WAITS;
    public long durationNanos = UNTIL_EXIT;
    public Allowance survey = Allowance.DEFAULT;

    /** Tests the names of queue classes and creation sites. */
    public Predicate<String> exclude;

    public Settings(Predicate<String> exclude) {
        this.exclude = exclude;
    }

    public final boolean isFull() {
        return detail == Detail.FULL;
    }
}
