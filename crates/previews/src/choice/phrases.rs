//! What people say in sponsor reads, greetings and sign-offs, on any show.
//! Phrases are in lower case, without accents or punctuation, and parted by `|`.
//! English is fullest; Spanish, Portuguese, French and German have the commonest.

use crate::text::without_accents;

/// Leads into a sponsor read.
pub const SPONSOR: &str = "\
    brought to you|sponsored by|is sponsored|are sponsored|sponsor of|our sponsor|our sponsors|\
    todays sponsor|weeks sponsor|episodes sponsor|sponsor today|for sponsoring|is sponsoring|\
    presented by|supported by|made possible by|support for this|support for the show|\
    support for todays|support comes from|message comes from|message is from|following message|\
    paid advertisement|paid partnership|in partnership with|our partners at|our friends at|\
    word from|quick break|short break|take a break|be right back|after the break|\
    after these messages|ad break|commercial break|pay the bills|patrocinado por|\
    patrocinada por|patrocinador|patrocinio|oferecimento|sponsorise par|notre sponsor|\
    notre partenaire|vous est presente par|prasentiert von|gesponsert|werbepartner|werbung|\
    unser sponsor";

/// Is said in a sponsor read, mostly near its end.
pub const OFFER: &str = "\
    promo code|offer code|discount code|coupon code|use code|use the code|with code|\
    with the code|at checkout|percent off|dollars off|off your first|free trial|day trial|\
    free shipping|first month free|months free|money back|risk free|terms apply|\
    restrictions apply|terms and conditions|limited time|special offer|exclusive offer|\
    try it free|try it for free|try for free|sign up today|get started today|no credit card|\
    for supporting|support the show|supports the show|support the podcast|support this podcast|\
    patreon|our listeners get|com slash|back to the show|back to the episode|back to our|\
    back to the interview|back to the conversation|and were back|codigo promocional|\
    codigo de descuento|de descuento|prueba gratis|cupom|de desconto|code promo|de reduction|\
    rabattcode|gutscheincode|mit dem code|rabatt";

/// Sells something, or the show. One is ordinary talk; several close together are a read.
pub const PITCH: &str = "\
    sign up|for free|learn more|find out more|visit|head to|head over to|check out|check it out|\
    check them out|show notes|link in the description|link below|download the|app store|\
    order now|order today|subscribe|dot com|discount|newsletter|follow us|follow me|\
    leave a review|leave us a|five star|rate and review|wherever you get|suscribete|suscribiros|\
    abonnez vous|abonniert|shownotes|notas del programa";

pub const GREETING: &str = "\
    welcome to|welcome back|welcome everyone|welcome everybody|hello and welcome|hello everyone|\
    hello everybody|hi everyone|hi everybody|hey everyone|hey everybody|hey guys|good morning|\
    good evening|your host|my co host|youre listening to|you are listening to|for having me|\
    for having us|to have you here|to have you on|to have you back|to be here|to be back|\
    for joining|for being here|for coming on|how are you doing|how are you today|hows it going|\
    my guest|our guest|todays guest|joining me|joining us|joined by|in this episode|\
    on this episode|todays episode|todays show|this is episode|introduce yourself|\
    about yourself|without further ado|heres my conversation|heres our conversation|\
    coming up in|lets get started|before we get started|before we get into|before we dive|\
    bienvenidos|bienvenidas|bienvenido|bienvenida|hola a todos|bem vindos|bem vindo|bienvenue|\
    bonjour a tous|willkommen|hallo zusammen";

/// Comes before the show's name, which is no episode's subject.
pub const SHOW: &str = "\
    welcome to|welcome back to|listening to|episode of|bienvenidos a|bienvenue dans|\
    willkommen bei";

/// With the subject's name, it makes a sentence that says what the subject is.
pub const DEFINES: &str = "\
    what is|whats|what are|is a|is an|is basically|is essentially|means|the idea|the problem|\
    tell us about|que es|quest ce que|was ist";

pub const FAREWELL: &str = "\
    for listening|for watching|for tuning in|for being on|for being here|for coming on|\
    for joining|for having me|for having us|for your time|for taking the time|see you next|\
    see you later|see you soon|see ya|talk to you next|talk to you later|catch you next|\
    catch you later|until next time|bye|goodbye|thats all for|thats it for|thats our show|\
    thats a wrap|this has been|wrap up|wrap it up|wrap this up|wrap things up|out of time|\
    let you go|before we go|final thought|final thoughts|final question|last question|\
    where can people find|where can listeners|produced by|edited by|theme music|\
    gracias por escuchar|hasta la proxima|hasta luego|adios|ate a proxima|obrigado por ouvir|\
    merci davoir ecoute|a bientot|au revoir|furs zuhoren|bis zum nachsten|tschuss";

/// Points at something that a listener to the preview has not heard or cannot see.
pub const ELSEWHERE: &str = "\
    as i said|like i said|as you said|like you said|as i mentioned|you mentioned|we mentioned|\
    as we discussed|we talked about|were talking about|said earlier|mentioned earlier|\
    said before|back to that|come back to|get to that|on the screen|on screen|see here|\
    right here|over here|down here|up here|this one|scroll|pull up|pull it up|in the chat|\
    in the audience|can you hear me";

/// A sentence that opens with one of these leans on the one before.
pub const CONTINUATION: &str = "\
    and|but|or|because|cause|which|then|also|plus|it|its|itll|that|thats|this|these|those|they|\
    theyre|theyve|he|hes|she|shes|his|her|their|yeah|yes|yep|no|nope|right|exactly|sure|\
    absolutely|totally|okay|oh|like|same|another|otherwise|however|instead|whereas|though|\
    anyway|again|too|not|for example|the other|y|pero|porque|entonces|eso|esto|mas|et|mais|donc|\
    ca|und|aber|weil";

pub const BACK_REFERENCE: &str = "\
    it|its|that|thats|this|these|those|they|theyre|them|he|she|him|her|there|here";

pub const FILLER: &str = "um|uh|uhm|er|hmm|mm|like|yeah|yep|okay|you know|i mean|sort of|kind of";

/// A sentence in the form of the phrases, with a space at each end.
pub struct PlainText(String);

impl PlainText {
    pub fn new(text: &str) -> Self {
        let plain = without_accents(&text.to_lowercase())
            .replace(['\'', '’'], "")
            .replace('%', " percent ");
        let words: Vec<&str> = plain
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        Self(format!(" {} ", words.join(" ")))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.0.split_ascii_whitespace()
    }

    /// The sentence from each of its words on.
    fn tails(&self) -> impl Iterator<Item = &str> {
        self.0.match_indices(' ').map(|(at, _)| &self.0[at + 1..])
    }

    /// The phrase that stands at the first word, at the second, and so on.
    pub fn find<'a>(
        &'a self,
        phrases: &'a Phrases,
    ) -> impl Iterator<Item = Option<&'static str>> + 'a {
        self.tails().map(|tail| {
            let first = tail.split(' ').next().unwrap_or("");
            let from = phrases.0.partition_point(|phrase| *phrase < first);
            let mut near = phrases.0[from..]
                .iter()
                .copied()
                .take_while(|phrase| phrase.starts_with(first));
            near.find(|phrase| {
                tail.strip_prefix(phrase)
                    .is_some_and(|rest| rest.starts_with(' '))
            })
        })
    }

    pub fn count(&self, phrases: &Phrases) -> usize {
        self.find(phrases).flatten().count()
    }

    pub fn has(&self, phrases: &Phrases) -> bool {
        self.count(phrases) > 0
    }
}

pub struct Phrases(Vec<&'static str>);

impl Phrases {
    pub fn new(list: &'static str) -> Self {
        let mut phrases: Vec<&str> = list.split('|').collect();
        phrases.sort_unstable();
        Self(phrases)
    }
}
