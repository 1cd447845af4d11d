/**
 * What Java's `PageData` writes into the page, where that differs from what `decode.js` makes of it.
 *
 * @typedef {Omit<PageData, "findings" | "queues" | "threads" | "pauses" | "shortages"> & {
 *   findings: WrittenFinding[], queues: WrittenQueue[], threads: WrittenThread[],
 *   pauses: {span: Span, what: string}[], shortages: {span: Span, threads: number}[]}} WrittenPage
 * @typedef {FindingFacts & {span: Span}} WrittenFinding
 * @typedef {Omit<Queue, "id" | "className" | "capacity" | "inferred" | "totals" | "series"> & {
 *   definition: {id: number, className: string, capacity: number, partial: boolean, inferred: boolean},
 *   totals: Partial<Totals>,
 *   series: {span: Span, totals: Partial<Totals>, depth: number, maxDepth: number}[]}} WrittenQueue
 * @typedef {Omit<Thread, "waits" | "runs" | "unlisted" | "deaths"> & {
 *   elementNeeds: Record<number, Need>,
 *   waits: {call: WrittenWait, stack: number}[],
 *   runs: (Omit<Run, "reason"> & {need?: Need})[],
 *   unlisted: (Omit<Unlisted, "reason"> & {reason: string})[],
 *   deaths: DeathFacts[]}} WrittenThread `elementNeeds` says what a wait at each of its queues is for, if that is empty
 * @typedef {Pick<Wait, "queue" | "op" | "wokenBy" | "holder" | "holderOp" | "open"> & {
 *   reason: string, start?: number, duration?: number, beforeAttach?: boolean}} WrittenWait
 * @typedef {"LOCK" | "ROOM" | "LEASE" | "RUN" | "RESULT" | "SIGNAL" | "WORK" | "TIME"} Need
 */

/**
 * The page's data. Times are nanoseconds since the trace's start. A `stack` is
 * an index into `stacks`, and 0 is the empty stack. An id of 0 means none.
 *
 * @typedef {object} PageData
 * @property {About} about
 * @property {{clear: boolean, text: string}} [headline] the report's first line, where it has no warning
 * @property {Finding[]} findings
 * @property {Link[]} unexplained
 * @property {{id: number, name: string, kind: string}[]} blockers their ids are in one series with the queues'
 * @property {Queue[]} queues the most interesting first
 * @property {Thread[]} threads
 * @property {Flow[]} flows in the order of the queues, and on each side the largest first
 * @property {Frame[]} frames
 * @property {number[][]} stacks indexes into `frames`, innermost first
 * @property {Pause[]} pauses
 * @property {Shortage[]} shortages
 * @property {Loss[]} losses
 * @property {number} waitsLeftOut those in the trace and not in the page
 * @property {Replay[]} replays
 */

/**
 * What Java's `DumpsData` writes in its place, for thread dumps.
 *
 * @typedef {object} DumpsData
 * @property {{file: string, scope: string, notes: string[]}} about
 * @property {{clear: boolean, text: string}} [headline]
 * @property {WrittenFinding[]} findings
 * @property {Link[]} unexplained
 * @property {string[]} times one for each dump; empty where it has none
 * @property {StackGroup[]} groups the threads of the last dump by stack, the idle ones last
 * @property {Frame[]} frames
 * @property {number[][]} stacks
 */

/**
 * @typedef {object} StackGroup
 * @property {string} pool the heading that it stands under
 * @property {string} names
 * @property {number} size its threads, of which only the first may have lanes
 * @property {string} words what they do, and how they moved
 * @property {boolean} idle
 * @property {number} stack
 * @property {Lane[]} lanes
 */

/**
 * One thread through the series. A run begins at the dump with the index `first`, and lasts for `dumps` of them.
 *
 * @typedef {{id: number, name: string, runs: {first: number, dumps: number, doing: string, need?: Need, stack: number}[]}} Lane
 */

/**
 * @typedef {object} About
 * @property {string} file
 * @property {string} [main]
 * @property {number} pid
 * @property {string} [java]
 * @property {string} [startedAt]
 * @property {boolean} attached
 * @property {Span} span
 * @property {Span} window the time over which the pipeline is averaged
 * @property {string[]} notes what the reader should know about the trace and about this page
 */

/**
 * @typedef {object} FindingFacts
 * @property {string} kind
 * @property {"critical" | "warning" | "info"} severity
 * @property {string} title
 * @property {number} queue
 * @property {number[]} consequences queues that suffer because of it
 * @property {{seen: boolean, share: number, episodes: Span[]}} support if not `seen`, part of the chain is inferred
 * @property {string} summary
 * @property {string[]} evidence
 * @property {string} advice
 * @property {number[]} affected the ids of the threads that suffer
 * @property {Link[]} chain the victims first
 * @property {{lead: string, threads: number[], names: string, frame?: string, doing?: string, stack: number}} culprit
 * @typedef {Span & FindingFacts} Finding
 */

/**
 * Threads that wait in one place. What they wait for has the id 0 if it has no name, and its `stack` is where it was made.
 *
 * @typedef {{threads: number[], names: string, frame?: string, stack: number, awaited: Awaited, nanos: number}} Link
 * @typedef {{id: number, name: string, kind?: string, stack: number}} Awaited
 */

/**
 * @typedef {"full" | "lock" | "lease" | "blocker" | "empty" | "delay"} Reason the last two are idleness
 * @typedef {{start: number, end: number}} Span
 * @typedef {{text: string, application: boolean}} Frame
 * @typedef {{pool: string, queue: number, producer: boolean, count: number}} Flow `count` is an estimate, for the window
 * @typedef {"lostWaits" | "lostStacks" | "lostSteps" | "lostEvents" | "lostOperations"} Lost
 * @typedef {Span & {cost: Record<Lost, number>}} Loss
 * @typedef {Span & {heap: string}} Pause a collection, and how full the heap was after it
 * @typedef {Span & {threads: number}} Shortage so many threads, on average, were runnable and did not run
 */

/**
 * @typedef {object} Queue
 * @property {number} id
 * @property {string} name
 * @property {string} className
 * @property {string} [createdAt]
 * @property {number} [capacity]
 * @property {boolean} idle
 * @property {Need} need what a wait for one of its elements is for
 * @property {boolean} inferred it is known only from a waiter's stack
 * @property {number} since when it was made or first seen
 * @property {number} maxDepth -1 if unknown
 * @property {Totals} totals
 * @property {Rates} [overLife] left out if its use was not counted
 * @property {Rates} [inWindow]
 * @property {{producers: number, consumers: number, lock: number}} [waitShares] as in the report's table
 * @property {Stretch[]} series
 * @property {Distribution} [timeInQueue]
 * @property {Distribution} [taskLatency]
 * @property {Latency[]} latency
 * @property {Place[]} profile where its consumers spend their time
 * @property {CallSite[]} sites
 * @property {string[]} caveats
 */

/**
 * @typedef {object} Totals
 * @property {number} enqueued
 * @property {number} dequeued
 * @property {number} removed
 * @property {number} failedOffers
 * @property {number} emptyPolls
 * @property {number} fullNanos
 * @property {number} emptyNanos
 * @property {number} lockNanos
 * @property {number} casAttempts
 * @property {number} casFailures
 * @typedef {Span & Totals & {depth: number, maxDepth: number, unseen?: boolean}} Stretch a depth is -1 if unknown
 * @typedef {{in: number, out: number, waitingForRoom: number, waitingForElement: number}} Rates a second; mean threads
 * @typedef {{thread: number, start: number, queuedNanos: number, duration: number}} Task
 * @typedef {Span & {tasks: number, median: number, slowest: Task, parts: Place[]}} Latency of the tasks that ended then
 * @typedef {{from: number, to: number, weight: number}} Bin
 * @typedef {{p50: number, p99: number, max: number, bins: Bin[]}} Distribution
 * @typedef {{frame?: string, doing: string, share: number, stack: number}} Place
 * @typedef {{producer: boolean, op: string, stack: number}} CallSite
 */

/**
 * @typedef {object} Thread
 * @property {number} id negative for many threads that the agent folded into one
 * @property {string} name
 * @property {string} pool
 * @property {boolean} idle
 * @property {number[]} queues those that it used or waited on
 * @property {Wait[]} waits by start
 * @property {Unlisted[]} unlisted by start
 * @property {Run[]} runs by start
 * @property {Death[]} deaths
 */

/**
 * @typedef {object} WaitFacts
 * @property {Reason} reason
 * @property {number} queue or the blocker; 0 for one without a name
 * @property {string} [doing] only outside a queue
 * @property {string} [op]
 * @property {number} [wokenBy]
 * @property {number} [holder]
 * @property {string} [holderOp]
 * @property {number} stack
 * @property {boolean} [open]
 * @property {boolean} [earlier] it had begun at some time before `start`
 * @typedef {Span & WaitFacts} Wait
 */

/**
 * Wait time that the totals show and no single wait accounts for. `free` is the part of the span without a wait.
 *
 * @typedef {Span & {reason: Reason, queue: number, nanos: number, free: number}} Unlisted
 */

/**
 * Successive samples that found a thread in the same place, or with 0 `samples` one long call that waited for no thread.
 *
 * @typedef {Span & {samples: number, doing: string, reason: Reason | "working", queue: number, stack: number,
 *   holder: number, open: boolean, earlier: boolean}} Run
 */

/**
 * @typedef {object} DeathFacts
 * @property {number} time
 * @property {boolean} task
 * @property {string} [exception] the root cause, with its message
 * @property {number[]} stacks where the root cause was thrown, then where the exception around it was
 * @typedef {Span & DeathFacts} Death
 */

/**
 * The steps of one queue, each with the state that it leaves.
 *
 * @typedef {{queue: number, leftOut: number, steps: Step[]}} Replay
 * @typedef {{name: string, first: string[], count: number}} Line the first threads in it, by name
 * @typedef {object} Step
 * @property {number} time
 * @property {string} thread
 * @property {string} text
 * @property {string} [gap] says that steps before this one were lost
 * @property {{depth: number, locks: {owner?: string, line: Line}[], conditions: Line[], parked: Line}} after
 */

/**
 * What the user can point at in the timeline.
 *
 * @typedef {{type: "wait", thread: Thread, wait: Wait}
 *   | {type: "run", thread: Thread, run: Run}
 *   | {type: "death", thread: Thread, death: Death}
 *   | {type: "unlisted", thread: Thread, unlisted: Unlisted}
 *   | {type: "thread", thread: Thread}
 *   | {type: "queue", queue: Queue, stretch?: Stretch}
 *   | {type: "latency", queue: Queue, latency: Latency}
 *   | {type: "pause", pause: Pause}
 *   | {type: "shortage", shortage: Shortage}
 *   | {type: "loss", loss: Loss}} Item
 */

export {};
