package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.values.Frame;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names each blocker by its field, or else by what it is and where threads wait on it. */
public final class BlockerNames {
    /** What tells blockers of one name apart, the best first. */
    private static final List<Function<TracedBlocker, Optional<String>>> OWNERS = List.of(
            blocker -> Optional.ofNullable(blocker.definition().via()),
            blocker -> Namesakes.onlyOne(blocker.waiters()));

    private BlockerNames() {}

    public static void assign(Collection<TracedBlocker> blockers, Application application) {
        blockers.stream()
                .collect(Collectors.groupingBy(blocker -> nameOf(blocker, application)))
                .forEach(BlockerNames::assign);
    }

    private static void assign(String name, List<TracedBlocker> alike) {
        Map<TracedBlocker, String> apart = alike.size() == 1 ? Map.of() : Namesakes.tellApart(name, alike, OWNERS);
        alike.forEach(blocker -> blocker.rename(apart.getOrDefault(blocker, name), name));
    }

    private static String nameOf(TracedBlocker blocker, Application application) {
        if (blocker.path().isPresent()) {
            return blocker.path().get();
        }
        String type = Frame.simpleName(blocker.className());
        if (blocker.kind().equals("timer")) {
            return blocker.arrears().stream()
                    .flatMap(arrear -> Stream.ofNullable(arrear.thread()))
                    .map(TracedThread::name)
                    .findFirst()
                    .orElse(type);
        }
        String what = blocker.kind().equals("process") ? "child process" : type.substring(type.lastIndexOf('$') + 1);
        Optional<Frame> caller = blocker.site().caller();
        boolean ofLibrary = blocker.kind().matches("monitor|lock|condition|park");
        return (ofLibrary ? caller : application.innermost(blocker.site()).or(() -> caller))
                .map(frame -> what + " in " + frame.shortMethod())
                .orElse(what);
    }
}
