package dev.qtrace.viewer.cli.os;

import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import dev.qtrace.viewer.trace.InputException;
import java.util.HashMap;
import java.util.Map;

/** The files that JVMs leave for tools such as jps, unless told not to. */
public final class PerformanceData {
    private PerformanceData() {}

    /** The JVMs whose data say that they accept an attach, each with its main class and arguments. */
    public static Map<Long, String> attachableJvms() {
        requireAttachModule();
        Map<Long, String> jvms = new HashMap<>();
        for (VirtualMachineDescriptor jvm : VirtualMachine.list()) {
            if (jvm.id().matches("\\d+")) {
                jvms.put(Long.parseLong(jvm.id()), jvm.displayName());
            }
        }
        return jvms;
    }

    public static void requireAttachModule() {
        if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
            throw new InputException("attaching needs a JDK, and " + System.getProperty("java.home")
                    + " has no jdk.attach module; run qtrace on a JDK");
        }
    }
}
