package dev.qtrace.viewer.diagnose.roots;

import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.OwnCode;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** A method on which a share of the delay rests, with the most typical of the activities there. */
public record Cause(Activity typical, List<JvmThread> threads, double share) {
    /** The methods in which some activities are, each with the sum of their shares, the largest first. */
    static List<Cause> of(OwnCode code, List<Activity> activities, ToDoubleFunction<Activity> share) {

        return Group.of(activities, activity -> code.method(activity.stack()), share).stream()
                .map(alike -> new Cause(
                        Activity.longest(alike.items()).orElseThrow(), Activity.threads(alike.items()), alike.weight()))
                .toList();
    }
}
