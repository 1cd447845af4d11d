package dev.qtrace.viewer.cli.jvm;

import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import dev.qtrace.viewer.trace.InputException;
import java.io.File;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds JVMs without touching any. */
public final class RunningJvms {
    private static final Set<String> FLAGS_WITH_VALUE = Set.of(
            "-cp",
            "-classpath",
            "--class-path",
            "-p",
            "--module-path",
            "--add-modules",
            "--add-opens",
            "--add-exports",
            "--add-reads",
            "--patch-module",
            "--source");

    /** {@code main} is the main class or jar. The program's arguments are left out, since they can hold secrets. */
    public record Entry(long pid, String user, String main) {}

    private RunningJvms() {}

    public static List<Entry> list() {
        Map<Long, String> announced = announced();
        return ProcessHandle.allProcesses()
                .filter(process -> !process.equals(ProcessHandle.current()))
                .filter(process -> announced.containsKey(process.pid()) || looksLikeJvm(Proc.of(process.pid())))
                .map(process -> new Entry(process.pid(), userOf(process), mainOf(process, announced)))
                .sorted(Comparator.comparingLong(Entry::pid))
                .toList();
    }

    /** Another user's memory map cannot be read, so there the name has to do. */
    private static boolean looksLikeJvm(Proc proc) {
        return proc.canBeInspected()
                ? proc.runsJvmLibrary()
                : proc.status("Name").equals(List.of("java")) && !proc.state().equals("Z");
    }

    /** The JVMs that have left performance data for tools such as jps, each with its main class and arguments. */
    static Map<Long, String> announced() {
        requireAttachModule();
        Map<Long, String> jvms = new HashMap<>();
        for (VirtualMachineDescriptor jvm : VirtualMachine.list()) {
            if (jvm.id().matches("\\d+")) {
                jvms.put(Long.parseLong(jvm.id()), jvm.displayName());
            }
        }
        return jvms;
    }

    static void requireAttachModule() {
        if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
            throw new InputException("attaching needs a JDK, and " + System.getProperty("java.home")
                    + " has no jdk.attach module; run qtrace on a JDK");
        }
    }

    static String userOf(ProcessHandle process) {
        return process.info()
                .user()
                .orElseGet(() -> "#" + Proc.of(process.pid()).effectiveUser());
    }

    private static String mainOf(ProcessHandle process, Map<Long, String> announced) {
        List<String> arguments = Proc.of(process.pid()).arguments();
        if (new File(arguments.isEmpty() ? "" : arguments.get(0)).getName().equals("java")) {
            for (int index = 1; index < arguments.size(); index++) {
                String argument = arguments.get(index);
                if (FLAGS_WITH_VALUE.contains(argument)) {
                    index++;
                } else if (!argument.startsWith("-") && !argument.startsWith("@")) {
                    return argument.endsWith(".jar") ? new File(argument).getName() : argument;
                }
            }
        }
        return announced.getOrDefault(process.pid(), "?").split(" ", 2)[0];
    }
}
