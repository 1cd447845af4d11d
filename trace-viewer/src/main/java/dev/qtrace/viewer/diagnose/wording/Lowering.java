package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;

import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a name suggests that a root is no fault. Its finding is then only of interest, and there is no all-clear either. */
public final class Lowering {
    private Lowering() {}

    /** The suggestion, as a clause. */
    public static Optional<String> of(OwnCode code, Root root) {
        String name = root.lastResource().quoted();
        // Work that comes faster than the limit piles up, whatever the limit is for.
        if (root.symptom() != Symptom.GROWING
                && root.typical().filter(Lowering::paces).isPresent()) {
            return Optional.of("the waits for " + name + " may be a rate limit");
        }
        if ((root.symptom().isQueuedWork() || root.symptom() == Symptom.OVERDUE)
                && new Lending(root.lastResource(), code).caches()) {
            return Optional.of(name + " grows, and may be a cache");
        }
        return awaitsShutdown(root)
                ? Optional.of("a wait on " + name + " may be for the program's end")
                : Optional.empty();
    }

    private static boolean paces(Activity activity) {
        return activity.doing() == Doing.SLEEP
                && activity.stack().outsideJdk().stream()
                        .dropWhile(Hint.PAUSES::fits)
                        .limit(1)
                        .anyMatch(Hint.PACES::fits);
    }

    private static boolean awaitsShutdown(Root root) {
        boolean fault = root.lastNeed().isLimit()
                || root.end() == CYCLE
                || root.thrower().isPresent();
        if (root.symptom() != Symptom.LONG_WAIT || fault || root.lastResource().hasSides()) {
            return false;
        }
        Stream<Frame> waiting = root.last().waits().stream().flatMap(wait -> wait.stack().caller().stream());
        List<CallStack> releases = root.providers().stream().map(Provider::call).toList();
        return waiting.anyMatch(Hint.SHUTS_DOWN::fits)
                || Hint.SHUTS_DOWN.fits(root.lastResource().name())
                || (!releases.isEmpty() && releases.stream().allMatch(call -> call.has(Hint.SHUTS_DOWN::fits)));
    }
}
