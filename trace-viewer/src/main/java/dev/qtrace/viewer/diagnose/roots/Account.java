package dev.qtrace.viewer.diagnose.roots;

import dev.qtrace.viewer.diagnose.demand.Episode;

/**
 * What a long wait turned out to be: stuck, idle or unknown, each with its reason.
 *
 *
 */
public record Account(Episode episode, Reason reason) {
    /** The idle ones come first. */
    public enum Reason {
        LIBRARY_LOOP("it is a library's own loop"),
        NOT_LONG("it is not long yet"),
        OWN_CLOCK("it sleeps in its own loop"),
        AWAITS_INPUT("it is where such threads wait between pieces of work"),
        AWAITS_WORK("it waits for work, or for a thread that does"),
        PROVIDERS_GET_ON("those that it waits for are idle, or complete work"),
        NOTHING_BEHIND("nothing waits behind it"),
        STUCK("work is owed, and nothing in sight can end the wait"),
        NEVER_QUICK("it is slow again and again, and may or may not have been quick before"),
        SLEEPS_IN_TASK("it sleeps with a task in hand"),
        GOES_ROUND("it keeps running or waking there, and was not seen to complete any work"),
        PEER_UNSEEN("the other end is out of sight"),
        NO_PROGRESS("whoever would end this was not seen to complete any work"),
        PROVIDER_AWAY("no thread is in the code that would end this"),
        NO_PROVIDER("nothing shows who would end this");

        private final String words;

        Reason(String words) {
            this.words = words;
        }

        public String words() {
            return words;
        }

        public boolean isIdle() {
            return compareTo(STUCK) < 0;
        }
    }
}
