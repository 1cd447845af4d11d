package dev.qtrace.programs.tracing;

/** A monitor that is waited on and never notified. */
final class Mailbox {
    synchronized void listen() throws InterruptedException {
        while (true) {
            wait();
        }
    }
}
