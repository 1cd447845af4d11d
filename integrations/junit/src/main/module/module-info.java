/** An automatic module could not ask for the modules of the JDK that the agent needs. */
module dev.qtrace.junit {
    requires transitive org.junit.jupiter.api;
    requires java.instrument;
    requires java.management;
    requires jdk.management;

    exports dev.qtrace.junit;

    // The JVM calls its agent methods.
    exports dev.qtrace.junit.access to
            java.instrument;

    provides org.junit.jupiter.api.extension.Extension with
            dev.qtrace.junit.QtraceExtension;
}
