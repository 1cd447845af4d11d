package dev.qtrace.viewer.diagnose.roots;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Where the waits of an episode end.
 *
 * @param path the victims' node first. Each step's evidence is that of the edge to its providers.
 * @param cycleStart for a cycle, the step to which the last one leads back
 * @param providers those of the last step
 * @param causes for a busy root, the largest first
 */
public record Root(
        Episode episode, End end, List<Step> path, int cycleStart, List<Provider> providers, List<Cause> causes) {
    /** How a chain of waits ends. */
    public enum End {
        /** At threads that run, do I/O or sleep. */
        BUSY,
        /** At threads that have nothing to do, and come by their own clock. Nothing is owed then. */
        RESTING,
        /** At the collector, or at a CPU that others have. The causes are then those who called it, or used it. */
        MACHINE,
        /** At busy consumers, whose siblings idle because they are sent far less. */
        UNEVEN,
        CYCLE,
        /** At providers that have exited, or have left the code that would end the wait. */
        ENDED,
        /** At a resource with no known provider, or none that was seen. */
        UNKNOWN
    }

    public Step last() {
        return path.get(path.size() - 1);
    }

    public List<Step> cycle() {
        return path.subList(cycleStart, path.size());
    }

    /** Of the providers that threw, the last. */
    public Optional<Provider> thrower() {
        return providers.stream().filter(Provider::threw).max(Comparator.comparingLong(Provider::exitTime));
    }

    /** Whether every edge on the path was seen. */
    public boolean isSeen() {
        return end != End.UNKNOWN
                && thrower().map(Provider::exit).filter(Exit::caught).isEmpty()
                && path.stream().allMatch(step -> step.evidence().isSeen());
    }

    public Root rated(Severity severity) {
        return new Root(episode.rated(severity), end, path, cycleStart, providers, causes);
    }

    /** The same, where what is known of the providers is too little to say that they have ended. */
    Root unknown() {
        return new Root(episode, End.UNKNOWN, path, cycleStart, providers, causes);
    }

    public Span span() {
        return episode.span();
    }

    public Symptom symptom() {
        return episode.symptom();
    }

    public Severity severity() {
        return episode.severity();
    }

    public Resource lastResource() {
        return last().resource();
    }

    public Need lastNeed() {
        return last().need();
    }

    /** The activity on which most of the delay rests. */
    public Optional<Activity> typical() {
        return causes.stream().findFirst().map(Cause::typical);
    }

    public List<Activity> cycleWaits() {
        return cycle().stream().flatMap(step -> step.waits().stream()).toList();
    }

    /** Of a busy root, the largest cause. */
    public Cause cause() {
        return causes.get(0);
    }

    /** The providers on which delay rests. A server's pool also runs acceptors, which are left out if the largest cause is the application's. */
    public List<Provider> atWork() {
        Set<JvmThread> threads = causes.stream()
                .filter(other -> other.typical().isOwn() == cause().typical().isOwn())
                .flatMap(other -> other.threads().stream())
                .collect(Collectors.toSet());
        return providers.stream().filter(one -> threads.contains(one.thread())).toList();
    }
}
