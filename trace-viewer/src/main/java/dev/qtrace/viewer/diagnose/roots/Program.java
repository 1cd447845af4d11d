package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What can still call the application when the facts end. Where nothing can, a line that no thread is in will never run.
 *
 * @param listens a thread waits for the network
 * @param fed that, or a timer is set, or a thread is at work
 * @param sleeps a thread that keeps the JVM alive is asleep, and may wake
 * @param hasEmptyTimer a scheduled pool has run tasks and has none left, as it is after a periodic task threw
 */
record Program(boolean listens, boolean fed, boolean sleeps, boolean hasEmptyTimer) {
    static Program of(Facts facts) {
        Span lastSecond = facts.span().last(SUSTAINED);
        List<Activity> positions = facts.positions().toList();
        Predicate<Activity> awaitsItsTime =
                position -> position.waitsFor() != null && position.waitsFor().need() == Need.TIME;
        Predicate<Activity> moves = position -> position.stack().caller().isPresent()
                && (position.span().start() > lastSecond.start() + CLOCK_SLACK
                        || (!position.isOneCall() && position.waitsFor() == null));
        return new Program(
                positions.stream().anyMatch(position -> position.doing() == Doing.NETWORK),
                positions.stream().anyMatch(awaitsItsTime.or(moves).or(Activity::isInIo)),
                facts.during(lastSecond)
                        .anyMatch(activity -> !activity.thread().daemon() && activity.doing() == Doing.SLEEP),
                positions.stream()
                        .flatMap(position -> Stream.ofNullable(position.waitsFor()))
                        .anyMatch(wait -> wait.need() == Need.WORK
                                && wait.resource().is(POOL)
                                && wait.resource().is(SCHEDULED)));
    }

    /** Whether nothing is live, or fed from outside. */
    boolean isDead() {
        return !fed && !sleeps;
    }
}
