package dev.qtrace.junit.recording;

import dev.qtrace.junit.access.Access;
import java.lang.instrument.Instrumentation;
import java.lang.management.ManagementFactory;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.security.CodeSource;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Gets this JVM's {@link Instrumentation}, or says which flag would give it. */
final class SelfAttach {
    private SelfAttach() {}

    static Instrumentation instrumentation(SideJvm side, Path accessJar) throws Unavailable {
        Instrumentation given = given();
        if (given != null) {
            return given;
        }
        // Asked first, because attaching begins with a signal that such a JVM answers with a thread dump.
        refuseIf("-XX:+DisableAttachMechanism", "-XX:-DisableAttachMechanism");
        refuseIf("-XX:-EnableDynamicAgentLoading", "-XX:+EnableDynamicAgentLoading");
        Properties request = new Properties();
        request.setProperty("pid", pid());
        request.setProperty("jar", accessJar.toString());
        String refusal = side.run("Attach", request);
        given = given();
        if (given == null) {
            throw refused(refusal);
        }
        return given;
    }

    static String pid() {
        try {
            Class<?> handle = Class.forName("java.lang.ProcessHandle");
            return handle.getMethod("pid")
                    .invoke(handle.getMethod("current").invoke(null))
                    .toString();
        } catch (ReflectiveOperationException java8) {
            return ManagementFactory.getRuntimeMXBean().getName().split("@", 2)[0];
        }
    }

    /** An agent is in the system's loader, which the tests' need not be. */
    private static @Nullable Instrumentation given() {
        try {
            return (Instrumentation) ClassLoader.getSystemClassLoader()
                    .loadClass(Access.class.getName())
                    .getMethod("instrumentation")
                    .invoke(null);
        } catch (ReflectiveOperationException notLoaded) {
            return null;
        }
    }

    private static void refuseIf(String flag, String opposite) throws Unavailable {
        List<String> arguments = ManagementFactory.getRuntimeMXBean().getInputArguments();
        if (arguments.lastIndexOf(flag) > arguments.lastIndexOf(opposite)) {
            throw refused("it runs with " + flag);
        }
    }

    private static Unavailable refused(String why) {
        return new Unavailable(
                "cannot attach to the tests' JVM (" + why + "); give it the flag -javaagent:" + ownJar());
    }

    private static String ownJar() {
        CodeSource source = SelfAttach.class.getProtectionDomain().getCodeSource();
        try {
            return source == null
                    ? "qtrace-junit.jar"
                    : Paths.get(source.getLocation().toURI()).toString();
        } catch (URISyntaxException | RuntimeException e) {
            return "qtrace-junit.jar";
        }
    }
}
