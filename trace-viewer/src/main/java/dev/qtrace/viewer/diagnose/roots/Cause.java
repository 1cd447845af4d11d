package dev.qtrace.viewer.diagnose.roots;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.OwnCode;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** A method on which a share of the delay rests, with the most typical of the activities there. */
public record Cause(Activity typical, List<JvmThread> threads, double share) {
    /** The methods in which some activities are, each with the sum of their shares, the largest first. */
    static List<Cause> of(OwnCode code, List<Activity> activities, ToDoubleFunction<Activity> share) {

        return activities.stream()
                .collect(Collectors.groupingBy(
                        activity -> code.method(activity.stack()), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(alike -> new Cause(
                        Activity.longest(alike).orElseThrow(),
                        Activity.threads(alike),
                        alike.stream().mapToDouble(share).sum()))
                .sorted(Comparator.comparingDouble(Cause::share).reversed())
                .toList();
    }
}
