package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.cli.os.JvmFlags;
import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.cli.os.PerformanceData;
import java.io.File;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds JVMs without touching any. */
public final class RunningJvms {
    /** {@code main} is the main class or jar. The program's arguments are left out, since they can hold secrets. */
    public record Entry(long pid, String user, String main) {}

    private RunningJvms() {}

    public static List<Entry> list() {
        Map<Long, String> announced = PerformanceData.attachableJvms();
        return others().filter(process -> announced.containsKey(process.pid())
                        || OsProcess.of(process).looksLikeJvm())
                .map(process -> new Entry(process.pid(), OsProcess.of(process).user(), mainOf(process, announced)))
                .sorted(Comparator.comparingLong(Entry::pid))
                .toList();
    }

    /** The pids here of the JVMs that have this one in a pid namespace of their own. */
    static List<Long> knownInsideAs(long pid) {
        return others().filter(
                        process -> process.pid() != pid && OsProcess.of(process).ownPid() == pid)
                .filter(process -> OsProcess.of(process).looksLikeJvm())
                .map(ProcessHandle::pid)
                .toList();
    }

    private static Stream<ProcessHandle> others() {
        return ProcessHandle.allProcesses().filter(process -> !process.equals(ProcessHandle.current()));
    }

    private static String mainOf(ProcessHandle process, Map<Long, String> announced) {
        List<String> words = OsProcess.of(process).arguments();
        if (!words.isEmpty() && JvmFlags.isJavaLauncher(words.get(0))) {
            int index = 1 + JvmFlags.mainIndex(words.subList(1, words.size()));
            if (index < words.size()) {
                String main = words.get(index);
                return main.endsWith(".jar") ? new File(main).getName() : main;
            }
        }
        return announced.getOrDefault(process.pid(), "?").split(" ", 2)[0];
    }
}
