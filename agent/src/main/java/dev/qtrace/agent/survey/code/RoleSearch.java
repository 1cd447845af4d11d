package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Finds the calls on one subject, and the calls that lead to those. */
final class RoleSearch {
    private static final int MOST_CALLS_BETWEEN = 3;
    /** Through methods that threads are in. A connection pool is this far below the application. */
    private static final int MOST_CALLS_IN_STACKS = 12;

    private static final int MOST_DIRECT = 32;
    private static final int MOST_GUESSED = 12;
    private static final int MOST_CALLERS = 40;
    private static final int MOST_FOLLOWED = 400;

    private final Program program;
    private final Verbs verbs;
    private final Identity identity;
    private final Set<Object> exitCode;
    private final Map<String, Set<String>> methodsSeen;
    private final Set<String> nearNests;
    private final Set<String> nearPackages = new HashSet<>();
    private final List<Found> found = new ArrayList<>();

    RoleSearch(Identity identity, Set<String> nearNests, Set<Object> exitCode, Map<String, Set<String>> methodsSeen) {
        program = identity.program;
        verbs = identity.verbs;
        this.identity = identity;
        this.nearNests = nearNests;
        this.exitCode = exitCode;
        this.methodsSeen = methodsSeen;
        for (String nest : nearNests) {
            nearPackages.add(Frames.packageOf(nest));
        }
    }

    /** The direct ones first. */
    List<Role> run() {
        findDirect();
        int direct = found.size();
        findCallers();
        List<Found> kept = new ArrayList<>(found.subList(0, direct));
        List<Found> near = new ArrayList<>();
        List<Found> remote = new ArrayList<>();
        for (Found one : found.subList(direct, found.size())) {
            (isInStack(one.call.from) ? kept : one.role.remote ? remote : near).add(one);
        }
        kept = new ArrayList<>(Lists.first(kept, direct + 2 * MOST_CALLERS));
        kept.addAll(Lists.first(near, MOST_CALLERS));
        kept.addAll(Lists.first(remote, MOST_CALLERS));
        for (Found take : new ArrayList<>(kept)) {
            if (take.role.role.equals(Role.CONSUMER) && !verbs.locks) {
                findReturns(take, kept);
            }
        }
        List<Role> roles = new ArrayList<>();
        for (Found one : kept) {
            roles.add(one.role);
        }
        return roles;
    }

    private void findDirect() {
        List<Found> guesses = new ArrayList<>();
        for (String name : program.calledNames()) {
            String role = verbs.roleOf(name);
            for (Call call : role == null ? Collections.<Call>emptyList() : program.callsNamed(name)) {
                Value value = verbs.subjectOf(call);
                if (role == null || value == null || (!verbs.monitor && verbs.isOwnCode(call.from.owner.name))) {
                    continue;
                }
                Identity.Verdict verdict = identity.judge(value);
                boolean guessed = verbs.anyOfItsType
                        || (verdict == Identity.Verdict.POSSIBLE && mayGuess(call) && verbs.suggests(call, value));
                if (guessed
                        ? guesses.size() < MOST_GUESSED
                        : verdict == Identity.Verdict.SAME && found.size() < MOST_DIRECT) {
                    String played = role.equals(Role.WAITER) ? sideOf(call.from) : role;
                    (guessed ? guesses : found).add(new Found(call, played, 0, guessed));
                }
            }
        }
        found.addAll(guesses);
    }

    /** Any class can have a monitor, or unpark a thread, so for those only the nearest count. */
    private boolean mayGuess(Call call) {
        String className = call.from.owner.name;
        return (verbs.monitor || call.receiver == null)
                ? nearNests.contains(Frames.nestOf(className))
                : nearPackages.contains(Frames.packageOf(className));
    }

    private void findCallers() {
        Set<List<Object>> followed = new HashSet<>();
        // A pool's method that returns an object may also purge the pool. Its callers are still those that return one.
        Set<MethodCode> direct = new HashSet<>();
        for (Found one : found) {
            if (!one.role.role.equals(Role.RELEASER) && !one.role.role.equals(Role.WAITER)) {
                direct.add(one.call.from);
            }
        }
        for (int next = 0; next < found.size() && found.size() < MOST_FOLLOWED; next++) {
            Found callee = found.get(next);
            MethodCode method = callee.call.from;
            if (callee.role.calls >= (isInStack(method) ? MOST_CALLS_IN_STACKS : MOST_CALLS_BETWEEN)
                    || callee.call.isDeferred()
                    || (callee.role.calls > 0 && !callee.role.role.equals(Role.RELEASER) && direct.contains(method))
                    || callee.role.role.equals(Role.WAITER)
                    || !followed.add(Arrays.asList(method, callee.role.role))) {
                continue;
            }
            for (Call call : program.callsOf(method)) {
                // Whoever makes a lambda does not run it.
                if (!call.isDeferred() && call.from != method) {
                    Found caller = new Found(call, callee.role.role, callee.role.calls + 1, callee.role.guessed);
                    String className = call.from.owner.name;
                    caller.role.remote = !methodsSeen.containsKey(className)
                            && !Frames.nestOf(className).equals(Frames.nestOf(method.owner.name))
                            && !nearPackages.contains(Frames.packageOf(className));
                    found.add(caller);
                }
            }
        }
    }

    /** What a call has taken is given back where its method hands it to the same object again, or closes it. */
    private void findReturns(Found take, List<Found> kept) {
        for (Found give : kept) {
            give.role.returns |= give.role.role.equals(verbs.givingBack())
                    && give.call.isGivenResultOf(take.call)
                    && (give.role.calls == 0 || give.call.sharesReceiver(take.call));
        }
        for (Call call : take.call.from.calls) {
            if (call.name.equals("close") && call.receiver != null && call.receiver.call == take.call) {
                Found close = new Found(call, verbs.givingBack(), Math.max(take.role.calls, 1), take.role.guessed);
                close.role.remote = take.role.remote;
                close.role.returns = true;
                kept.add(close);
            }
        }
    }

    private boolean isInStack(MethodCode method) {
        return methodsSeen
                .getOrDefault(method.owner.name, Collections.emptySet())
                .contains(method.name);
    }

    /** What a method that waits is waiting to do: judged by itself, or else by its callers in its class. */
    private String sideOf(MethodCode waiting) {
        String side = ownSide(waiting);
        Set<String> ofCallers = new HashSet<>();
        for (Call call : side.equals(Role.WAITER) ? program.callsOf(waiting) : Collections.<Call>emptyList()) {
            if (call.from.owner == waiting.owner) {
                ofCallers.add(ownSide(call.from));
            }
        }
        ofCallers.remove(Role.WAITER);
        return ofCallers.size() == 1 ? ofCallers.iterator().next() : side;
    }

    private String ownSide(MethodCode method) {
        boolean stores = method.storesArgument;
        boolean removes = method.removes;
        for (Call call : method.calls) {
            MethodCode callee = call.owner.equals(method.owner.name) ? program.target(call) : null;
            if (callee != null) {
                removes |= callee.removes;
                stores |= callee.storesArgument && Items.any(call.arguments, one -> one.kind == Value.Kind.PARAMETER);
            }
        }
        // A buffer of one slot is a field that is read, and returned.
        Predicate<Value> isOwnField = one -> one.kind == Value.Kind.FIELD && method.owner.fields.contains(one.field);
        removes |= !stores && Items.any(method.returned, isOwnField);
        return removes && method.returnsSomething() ? Role.CONSUMER : stores ? Role.PRODUCER : Role.WAITER;
    }

    private final class Found {
        final Call call;
        final Role role;

        Found(Call call, String played, int calls, boolean guessed) {
            this.call = call;
            role = new Role(played, call.frame(), call.name, calls);
            role.guessed = guessed;
            role.loopEnd = call.loopEnd;
            role.reference = call.isDeferred();
            boolean releases = played.equals(Role.RELEASER) || played.equals(Role.PRODUCER);
            role.inFinally = releases && call.isInFinally();
            role.onExit = releases && exitCode.contains(call.isDeferred() ? call : call.from);
        }
    }
}
