//! The models that are measured.

pub fn joined(count: usize, joint: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(joint)
}

/// The forks that philosopher `i` takes, in order. The last is left-handed, so none can deadlock.
pub fn forks(i: usize, count: usize) -> (usize, usize) {
    if i + 1 < count { (i, i + 1) } else { (0, i) }
}

pub fn philosophers(count: usize) -> String {
    let definitions = joined(count, "\n", |i| {
        let (one, two) = forks(i, count);
        format!(
            "F{i} = get{i}.put{i}.F{i}; P{i} = 'get{one}.'get{two}.eat{i}.'put{one}.'put{two}.P{i};"
        )
    });
    let (all, hidden) = (
        joined(count, " | ", |i| format!("P{i} | F{i}")),
        joined(count, ",", |i| format!("get{i},put{i}")),
    );
    format!("{definitions}\n({all}) \\ {{{hidden}}}")
}

/// The same table, with a parameter in place of each index.
pub fn philosophers_by_parameter(count: usize) -> String {
    format!(
        "F(i) = get(=i).put(=i).F(i); P(i, l, r) = 'get(l).'get(r).eat(=i).'put(l).'put(r).P(i, l, r);
         T(i) = if i + 1 < {count} then (P(i, i, i + 1) | F(i) | T(i + 1)) else (P(i, 0, i) | F(i));
         T(0) \\ {{get, put}}"
    )
}

/// Each step passes a value to an open input, and every second one a new value.
const RAISED: &str = "V(v) = 'read(v).V(v) + write(x).V(x); T = read(x).'write(x + 1).T; (V(0) | T) \\ {read, write}";

/// Milner's scheduler.
pub fn scheduler(count: usize) -> String {
    ring(count, "c", |i| i)
}

/// The scheduler, with its hidden channels called `channel`, and cycler `order(i)` written i-th.
pub fn ring(count: usize, channel: &str, order: impl Fn(usize) -> usize) -> String {
    let started = |i: usize| {
        let next = format!("'{channel}{}", (i + 1) % count);
        format!("a{i}.(b{i}.{next}.C{i} + {next}.b{i}.C{i})")
    };
    let definitions = joined(count, "\n", |i| format!("C{i} = {channel}{i}.{};", started(i)));
    let all = joined(count, " | ", |i| match order(i) {
        0 => started(0),
        i => format!("C{i}"),
    });
    format!("{definitions}\n({all}) \\ {{{}}}", joined(count, ",", |i| format!("{channel}{i}")))
}

/// Six components, three of them with a sum in every state.
pub const PETERSON: &str = "
    A = 'upA.'setB.WaitA;  WaitA = downB.InA + isUpB.(isA.InA + isB.WaitA);  InA = 'inA.'outA.'lowerA.A;
    B = 'upB.'setA.WaitB;  WaitB = downA.InB + isUpA.(isB.InB + isA.WaitB);  InB = 'inB.'outB.'lowerB.B;
    DownA = 'downA.DownA + upA.UpA;  UpA = 'isUpA.UpA + lowerA.DownA;
    DownB = 'downB.DownB + upB.UpB;  UpB = 'isUpB.UpB + lowerB.DownB;
    TurnA = 'isA.TurnA + setA.TurnA + setB.TurnB;  TurnB = 'isB.TurnB + setA.TurnA + setB.TurnB;
    Room = inA.outA.Room + inB.outB.Room;
    (A | DownA | TurnA | DownB | B | Room)
        \\ {upA, lowerA, downA, isUpA, upB, lowerB, downB, isUpB, isA, isB, setA, setB, inA, outA, inB, outB}";

pub fn components(count: usize) -> String {
    let definitions = joined(count, "\n", |i| format!("C{i} = a{i}.b{i}.C{i};"));
    format!("{definitions}\n{}", joined(count, " | ", |i| format!("C{i}")))
}

/// A net from its initial tokens, and from the places that each transition takes and gives.
pub fn net(initial: &[u32], transitions: &[[Vec<usize>; 2]]) -> String {
    let at = |column: usize, y: usize| format!("positionX='{}' positionY='{y}'", 100 * column);
    let places = joined(initial.len(), "", |p| {
        format!("<place id='p{p}' initialMarking='{}' {}/>", initial[p], at(p / 3, 200 * (p % 3)))
    });
    let transitions = joined(transitions.len(), "", |t| {
        let [pre, post] = &transitions[t];
        let pre = joined(pre.len(), "", |i| format!("<arc source='p{}' target='t{t}'/>", pre[i]));
        let post =
            joined(post.len(), "", |i| format!("<arc source='t{t}' target='p{}'/>", post[i]));
        format!("<transition id='t{t}' {}/>{pre}{post}", at(t / 2, 100 + 200 * (t % 2)))
    });
    format!("<pnml><net id='n'>{places}{transitions}</net></pnml>")
}

/// Each philosopher has three places: a fork, eating, and thinking.
pub fn philosophers_net(count: usize) -> String {
    let transitions = (0..count).flat_map(|i| {
        let (needs, eating) = (vec![3 * i, 3 * ((i + 1) % count), 3 * i + 2], vec![3 * i + 1]);
        [[needs.clone(), eating.clone()], [eating, needs]]
    });
    net(&[1, 0, 1].repeat(count), &Vec::from_iter(transitions))
}

pub fn looping() -> [(String, String); 12] {
    let through_a_lock = [[vec![0, 2], vec![1]], [vec![1], vec![0, 2]]];
    let term = |text: &str| (format!("`{}`", text.replace('|', "\\|")), text.to_owned());
    [
        term("A = a.A; B = 'a.B; A | B"),
        ("5 philosophers".to_owned(), philosophers(5)),
        term("A = a.(0 | A)"),
        term("A = a.(A\\b)"),
        term("A = a.(A[b/a,a/b])"),
        term("C(n) = tick.C(n + 1); C(0)"),
        ("A variable that is read and raised".to_owned(), RAISED.to_owned()),
        (
            "The example `phones`".to_owned(),
            include_str!("../../assets/examples/phones.ccs").to_owned(),
        ),
        term("A = (new x)'a(x).x.A"),
        ("A net of 5 philosophers".to_owned(), philosophers_net(5)),
        ("A net of 1,000 tokens through a lock".to_owned(), net(&[1_000, 0, 1], &through_a_lock)),
        (
            "A net in which a token splits for ever".to_owned(),
            net(&[1, 0], &[[vec![0], vec![0, 1]], [vec![1], vec![0]]]),
        ),
    ]
}

/// Nets of about 300 nodes.
pub fn finite() -> [(&'static str, String); 3] {
    let chain = |count, action: &dyn Fn(usize) -> String| joined(count, ".", action);
    [
        ("10 threads of 10 prefixes", joined(10, " | ", |t| chain(10, &|i| format!("a{t}_{i}")))),
        (
            "2 partners, 38 handshakes",
            format!("{} | {}", chain(38, &|i| format!("a{i}")), chain(38, &|i| format!("'a{i}"))),
        ),
        (
            "2 partners, any of 10 with any of 10",
            format!("{} | {}", chain(10, &|_| "a".into()), chain(10, &|_| "'a".into())),
        ),
    ]
}

type Sized = (&'static str, fn(usize) -> String);

pub const SIZED: [Sized; 4] = [
    ("n philosophers", philosophers),
    ("a chain of n prefixes", |n| joined(n, ".", |i| format!("a{i}"))),
    ("a sum of n summands", |n| joined(n, " + ", |i| format!("a{i}.b"))),
    ("n aliases", |n| {
        joined(n, "\n", |i| format!("A{i} = A{};", i + 1)) + &format!("A{n} = a.A0;")
    }),
];
