//! Minimizes a Mealy machine, and finds the shortest test that tells two of its states apart.

use moore::{Automaton, Minimizer, Output, StateId, TransitionStructure};

fn main() -> Result<(), moore::Error> {
    let inputs = ["coin", "button"];
    let nothing = Output::new(0);
    let coffee = Output::new(1);
    // The machine counts up to three coins, though the price is two.
    let structure = TransitionStructure::from_table(4, 2, vec![1, 0, 2, 1, 3, 0, 3, 0])?;
    let outputs = vec![nothing, nothing, nothing, nothing, nothing, coffee, nothing, coffee];
    let machine = Automaton::mealy(structure, outputs)?;

    let result = Minimizer::new().minimize(&machine)?;
    for state in machine.structure().states() {
        if let Some(image) = result.state_of(state) {
            println!("{state} coins -> state {image}");
        }
    }
    if let Some(word) = moore::separating_word(&machine, StateId::new(0), StateId::new(1)) {
        let names: Vec<&str> = word.iter().map(|letter| inputs[letter.index()]).collect();
        println!("0 and 1 coins differ on: {}", names.join(" "));
    }
    Ok(())
}
