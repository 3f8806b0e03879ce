//! Interpolants of random sequences, confirmed by peers.

use residua_tests::cuts::Sequence;

use crate::conversation::Conversation;
use crate::solvers::{Binary, Peers};
use crate::{Result, table};

/// Each peer reads commands on standard input, and needs a limit, as in 'z3=z3 -in -t:2000'. A
/// later one is asked what an earlier one leaves open.
#[derive(clap::Args)]
pub struct Interpolants {
    /// How many sequences with no model
    count: usize,
    /// The seed of the first sequence
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Residua's fuel for each command
    #[arg(long, default_value_t = 20_000_000)]
    fuel: u64,
    #[command(flatten)]
    binary: Binary,
    #[command(flatten)]
    peers: Peers,
}

/// Whether some peer finds that the formula has no model. It is an error if one finds a model.
fn is_confirmed(peers: &mut [Conversation], formula: &str) -> Result<bool> {
    // Not every peer reads `(_ divisible k)`.
    let declarations =
        Sequence::declarations() + "(define-fun divides ((k Int) (n Int)) Bool (= (mod n k) 0))";
    let mut pieces = formula.split("((_ divisible ");
    let start = pieces.next().unwrap_or_default().to_owned();
    let formula = pieces.fold(start, |text, it| text + "(divides " + &it.replacen(')', "", 1));
    for peer in peers {
        match &peer.ask(&format!("(push 1){declarations}(assert {formula})(check-sat)(pop 1)"))?[..]
        {
            "unsat" => return Ok(true),
            "unknown" => {}
            reply => return Err(format!("a peer says `{reply}` of {formula}").into()),
        }
    }
    Ok(false)
}

impl Interpolants {
    pub fn run(self) -> Result {
        let mut residua =
            Conversation::open(&self.binary.solver()?.with(&format!("--fuel {}", self.fuel))?)?;
        let mut peers =
            self.peers.solvers.iter().map(Conversation::open).collect::<Result<Vec<_>>>()?;
        let (mut confirmed, mut divides, mut open, mut unfinished) = (0, 0, 0, 0);
        for seed in self.seed.. {
            if confirmed + open + unfinished == self.count {
                break;
            }
            let sequence = Sequence::new(seed);
            if residua.ask(&format!("(reset){}{}", Sequence::declarations(), sequence.script()))?
                != "unsat"
            {
                continue;
            }
            let reply = residua.ask(&sequence.question())?;
            if reply.contains("fuel") {
                println!("seed {seed}: {reply}");
                unfinished += 1;
                continue;
            }
            let mut is_sure = true;
            for formula in
                sequence.obligations(&reply).map_err(|it| format!("seed {seed}: {it}"))?
            {
                is_sure &= is_confirmed(&mut peers, &formula)
                    .map_err(|it| format!("seed {seed}: {it}"))?;
            }
            *(if is_sure { &mut confirmed } else { &mut open }) += 1;
            divides += usize::from(is_sure && (reply.contains("(mod ") || reply.contains("(div ")));
        }
        let header = table::row(&[
            "confirmed",
            "of those, with divisibility",
            "no peer knows",
            "out of fuel",
        ]);
        let counts = [confirmed, divides, open, unfinished].map(|count| count.to_string());
        table::print(
            &format!("{} sequences with no model", self.count),
            &[header, counts.to_vec()],
        );
        if confirmed == 0 { Err("nothing was confirmed; name a peer".into()) } else { Ok(()) }
    }
}
