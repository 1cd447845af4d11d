/** Eight concurrent queues, each a replacement for one of the JDK's. */
module dev.qtrace.queues {
    requires static org.jspecify;

    exports dev.qtrace.queues;
}
