package dev.qtrace.tracing;

import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;

/** Gives a program the newest line of each library that its JVM can run. */
final class Libraries {
    private Libraries() {}

    static Launch addQueues(Launch launch, Jvm jvm) {
        addPools(launch, jvm).libraries("jctools-core", "netty-common");
        if (jvm.feature() < 17) {
            return launch.libraries("agrona-1", "jetty-util-9");
        }
        // Agrona 2 needs this with or without an agent.
        return launch.libraries("agrona", "jetty-util")
                .jvmOptions("--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
    }

    static Launch addPools(Launch launch, Jvm jvm) {
        return addTomcat(launch, jvm)
                .libraries("commons-pool2", "slf4j-api", "slf4j-nop", jvm.feature() < 11 ? "HikariCP-4" : "HikariCP");
    }

    static Launch addTomcat(Launch launch, Jvm jvm) {
        return jvm.feature() < 17
                ? launch.libraries("tomcat-embed-core-9", "tomcat-annotations-api-9")
                : launch.libraries("tomcat-embed-core", "tomcat-annotations-api");
    }
}
