//! The phrases by which people name the parts of a game list, in the common languages.
//!
//! Phrases are separated by commas. Case, accents and punctuation do not matter.

/// What a heading, a JSON key or a status says about the games under it. When a label has several
/// topics, the earlier one here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// Books, films, hardware and so on.
    OtherThings,
    Dropped,
    Owned,
    Played,
    Playing,
    /// A year that has begun. In a diary of games, it heads those that were played then.
    PastYear,
    /// Named with the word "wishlist" itself.
    Wishlist,
    Wanted,
    /// Games still to play, which the user may or may not own.
    Backlog,
    /// A degree of urgency, such as "Later", which may divide any list.
    Urgency,
    /// Links, notes or a table of contents.
    Appendix,
    /// A genre or a platform.
    Category,
    /// The word "games" itself.
    Games,
}

/// The part that a phrase plays in a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It gives the topic wherever it stands.
    Clear(Topic),
    /// It also occurs in titles, as in "Library of Ruina", so it counts only in a label that has no
    /// unknown words.
    Vague(Topic),
    Negation,
    Conjunction,
    Filler,
}

use Meaning::{Clear, Conjunction, Filler, Negation, Vague};
use Topic::*;

pub const PHRASES: [(Meaning, &str); 22] = [
    (
        Clear(Wishlist),
        "wishlist, wishlists, wish list, wishlisted, wished, whishlist, want list, wantlist, waitlist, \
         wunschliste, wunschzettel, merkliste, liste de souhaits, liste d'envies, lista de deseos, \
         lista de deseados, lista de desejos, lista dei desideri, lista desideri, verlanglijst, \
         verlanglijstje, lista życzeń, seznam přání, önskelista, ønskeliste, toivelista, istek listesi, \
         kívánságlista, список желаемого, список желаний, вишлист, желаемое, список бажаного, \
         ウィッシュリスト, ほしい物リスト, 欲しいものリスト, 愿望单, 心愿单, 愿望清单, 願望清單, 願望單, 위시리스트, 찜 목록",
    ),
    (
        Clear(Wanted),
        "to buy, tobuy, to get, to purchase, to order, to own, to try, to check out, want to, wanna, \
         i want, we want, would like, i'd like, will buy, must buy, must have, must play, might buy, \
         buy list, shopping list, watchlist, watch list, interested, looking forward, anticipated, \
         upcoming, coming soon, unreleased, on my radar, on sale, for sale, for a sale, plan to, \
         plan on, planning to, worth playing, to be bought, to be purchased, unowned, planned purchases, \
         kaufen, haben will, will ich, möchte, geplant, demnächst, à acheter, je veux, souhaités, \
         à venir, comprar, quiero, deseados, deseado, quero, desejados, desejado, comprare, \
         acquistare, voglio, desiderati, kopen, do kupienia, chcę, koupit, att köpa, alınacak, \
         alınacaklar, купить, хочу, ожидаемые, купити, 欲しい, ほしい, 買いたい, 購入予定, 買う予定, 未購入, 未购买, \
         気になる, やりたい, 遊びたい, プレイしたい, 想买, 想買, 想玩, 想要, 待购, 待購, 사고 싶은, 하고 싶은, 구매 예정",
    ),
    (
        Vague(Wanted),
        "want, wants, wanted, wish, wishes, buy, need, planned, desired, watching, wünsche, envies, \
         souhaits, deseos, desejos, desideri",
    ),
    (
        Clear(Owned),
        "owned, i own, we own, already own, already have, already got, have already, bought, purchased, \
         acquired, preordered, pre ordered, in library, in my library, in collection, in my collection, \
         to collection, to my collection, to library, to my library, \
         gekauft, gekaufte, besitz, besitze, habe ich schon, sammlung, spielesammlung, acheté, achetés, \
         achetée, possédé, possédés, je possède, j'ai déjà, comprado, comprados, comprada, adquirido, \
         adquiridos, tengo, tenho, possuo, en propiedad, comprato, comprati, acquistato, acquistati, \
         posseduto, posseduti, possiedo, gekocht, gekochte, in bezit, kupione, kupiona, posiadane, \
         posiadam, koupeno, koupené, vlastním, köpta, köpt, äger, ostettu, satın alınan, \
         satın alınanlar, куплено, купленные, купленное, куплена, купил, уже есть, в библиотеке, \
         куплені, придбано, 購入済, 所持, 所有済, 持っている, 持ってる, 買った, 已购, 已購, 已买, 已買, \
         拥有, 擁有, 已入库, 보유, 구매함, 구매한, 구매 완료, 소장",
    ),
    (
        Vague(Owned),
        "own, have, got, library, collection, collections, installed, ordered, received, gifted, purchases, \
         bibliothek, habe ich, vorhanden, bibliothèque, ludothèque, j'ai, biblioteca, colección, \
         coleção, collezione, libreria, collectie, kolekcja, biblioteka, mam, библиотека, коллекция, \
         есть, ライブラリ, 游戏库, 已有",
    ),
    (
        Clear(Played),
        "played, finished, completed, beaten, i beat, replayed, platinumed, favorites, favourites, \
         favorite, favourite, gespielt, gespielte, durchgespielt, durchgespielte, abgeschlossen, \
         abgeschlossene, beendet, beendete, erledigt, joué, joués, terminé, terminés, fini, finis, \
         jugado, jugados, terminado, terminados, completado, completados, pasados, acabados, jogado, \
         jogados, joguei, zerado, zerados, zerei, finalizado, finalizados, concluído, concluídos, \
         giocato, giocati, finito, finiti, completato, completati, gespeeld, gespeelde, uitgespeeld, \
         voltooid, ukończone, ukończona, ograne, zagrane, skończone, dohráno, dohrané, odehrané, spelade, \
         spelat, avklarade, pelattu, pelatut, oynanan, oynadıklarım, bitirilen, bitirilenler, bitti, \
         tamamlanan, tamamlandı, пройдено, пройденные, пройденное, пройдена, прошел, сыграно, \
         сыгранные, играл, завершено, пройдені, クリア, プレイ済, 遊んだ, プレイした, 通关, 通關, 玩过, \
         玩過, 已玩, 已完成, 클리어, 플레이한, 플레이 완료, 완료",
    ),
    (
        Vague(Played),
        "done, beat, complete, cleared, mastered, platinum, reviews, reviewed, history, past, fertig, \
         hecho, pasado, feito, fatto, klaar, готово",
    ),
    (
        Clear(Playing),
        "playing, in progress, unfinished, to finish, want to finish, on hold, paused, replaying, revisiting, \
         spiele ich, spiele gerade, am spielen, angefangen, pausiert, en cours, je joue, jugando, \
         en curso, en progreso, jogando, em andamento, in corso, giocando, bezig, w trakcie, gram, hraju, \
         spelar, oynuyorum, играю, прохожу, в процессе, граю, プレイ中, 在玩, 正在玩, 游玩中, 遊玩中, 进行中, 已开始, 플레이 중",
    ),
    (Vague(Playing), "started, current, currently, ongoing, aktuell"),
    (
        Clear(Dropped),
        "dropped, gave up, given up, jettisoned, shelved, refunded, dnf, removed, rejected, ignored, no longer, \
         blacklist, abgebrochen, abgebrochene, aufgegeben, verworfen, abandonné, abandonnés, abandonado, \
         abandonados, dropado, dropados, desisti, abbandonato, abbandonati, gestopt, opgegeven, \
         porzucone, porzucona, bırakılan, брошено, брошенные, брошена, заброшено, заброшенные, бросил, \
         дропнул, покинуті, 断念, 中断, 挫折, 弃坑, 棄坑, 放弃, 放棄, 搁置, 포기, 중단, 하차",
    ),
    (
        Vague(Dropped),
        "abandoned, quit, retired, sold, cancelled, canceled, skipped, archive, archived, stopped",
    ),
    (
        Clear(Backlog),
        "backlog, backlogged, unplayed, to play, to be played, up next, next up, pile of shame, \
         ungespielt, zu spielen, à jouer, pendientes, pendiente, por jugar, para jugar, para jogar, \
         da giocare, te spelen, do zagrania, do ogrania, бэклог, беклог, поиграть, пройти, 積みゲー, \
         積み, 待玩",
    ),
    (
        Vague(Urgency),
        "later, maybe, someday, soon, next, future, priority, high priority, medium priority, \
         low priority, eventually, considering, waiting, ideas, todo, to do, später, vielleicht, \
         plus tard, peut être, más tarde, quizás, talvez, forse, потом, позже",
    ),
    (Clear(OtherThings), "to read, to watch list, board games, boardgames, brettspiele"),
    (
        Vague(OtherThings),
        "books, movies, films, tv, tv shows, shows, music, albums, anime, manga, comics, podcasts, \
         hardware, accessories, peripherals, electronics, gadgets, tech, clothes, clothing, software, \
         bücher, filme, serien, livres, libros, películas, livros, filmes, libri, книги, фильмы, \
         сериалы, 映画, 电影, 电视剧, 书籍",
    ),
    (
        Vague(Appendix),
        "notes, notes to self, links, external links, useful links, stores, game stores, \
         further reading, why, resources, references, see also, related, contents, table of contents, toc, \
         legend, key, about, introduction, summary, overview, stats, statistics, sources, credits, \
         license, contributing, changelog, backlinks, tags",
    ),
    (
        Vague(Category),
        "rpg, rpgs, jrpg, jrpgs, role playing, action, adventure, strategy, puzzle, puzzles, platformer, \
         platformers, shooter, shooters, fps, horror, racing, simulation, survival, roguelike, \
         roguelikes, metroidvania, metroidvanias, indie, indies, co op, coop, multiplayer, singleplayer, \
         single player, free to play, early access, vr, retro, other, others, misc, dlc, dlcs, demo, \
         soundtrack, bundle, pc, mac, macos, linux, windows, steam, steam deck, gog, epic, itch io, switch, \
         nintendo, nintendo switch, playstation, ps1, ps2, ps3, ps4, ps5, psp, vita, ps vita, xbox, \
         xbox one, xbox series x, xbox 360, xsx, xb1, ns, psvr, ios, android, \
         wii, wii u, gamecube, n64, snes, nes, gba, ds, 3ds, mobile, console",
    ),
    (
        Vague(Games),
        "games, game, video games, videogames, gaming, titles, spiele, jeux, jeux vidéo, juegos, \
         videojuegos, jogos, giochi, spellen, spel, gry, hry, pelit, oyunlar, игры, ігри, ゲーム, 游戏, 遊戲, 게임",
    ),
    (
        Negation,
        "not, no, never, yet to, haven't, don't, didn't, won't, non, nicht, nie, pas, jamais, sin, aún no, \
         não, nunca, niet, inte, не, 未, 没, 沒, 不, 미",
    ),
    (Conjunction, "and, or, und, oder, et, ou, y, e, en, и, или, と, 和, 与"),
    (
        Filler,
        "i, i've, i'm, we, we've, my, our, the, that, which, am, are, is, has, was, been, already, yet, \
         now, still, recently, previously, so far, all, list, of, on, in, at, from, for, to, it, this, \
         year, date, but, play, most, really, fully, ich, meine, die, habe, schon, bereits, noch, gerade, \
         liste, mes, ma, les, de, que, déjà, encore, mis, mi, los, ya, he, lista, meus, minha, eu, já, \
         miei, che, ho, già, mijn, al, moje, już, мои, уже, я, сейчас, список",
    ),
    (Filler, "の, み, 済, リスト, 一覧, 的, 了, 已, 我, 列表, 清单, 목록"),
];
