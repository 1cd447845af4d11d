package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.Collection;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names each blocker by its field, or else by what it is and where threads wait on it. */
public final class BlockerNames {
    private BlockerNames() {}

    public static void assign(Collection<TracedBlocker> blockers, Application application) {
        blockers.stream()
                .collect(Collectors.groupingBy(blocker -> nameOf(blocker, application)))
                .forEach((name, alike) -> alike.forEach(
                        blocker -> blocker.rename(alike.size() == 1 ? name : name + " #" + blocker.id())));
    }

    private static String nameOf(TracedBlocker blocker, Application application) {
        String path = blocker.definition().path();
        if (path != null) {
            return path;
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
        Optional<Frame> caller = blocker.site().innermost(frame -> !frame.isJdk());
        boolean ofLibrary = blocker.kind().matches("monitor|lock|condition|park");
        return (ofLibrary ? caller : application.innermost(blocker.site()).or(() -> caller))
                .map(frame -> what + " in " + frame.shortMethod())
                .orElse(what);
    }
}
